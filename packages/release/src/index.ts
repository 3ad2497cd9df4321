export { InputError, JaguarError, LimitError, parseQuery } from "#hypergraph";
export { widths } from "#solver";
