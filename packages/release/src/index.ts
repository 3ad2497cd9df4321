export { InputError, JaguarError, LimitError, parseQuery } from "#hypergraph";
