import { formatExpression, formatName, printable } from "#hypergraph";
import {
  entryAt,
  type PlanAtom,
  type PlanBag,
  type PlanBlock,
  type PlanBound,
  type PlanJoin,
  type PlanLeaf,
  type PlanNode,
  type PlanTests,
  variablesOfAtom,
  type WholePlan,
} from "../format/plan.js";

/** A plan in words, as a tree. Its text and its pictures are all made from this. */
export interface PlanOutline {
  readonly kind: "block" | "term" | "negation" | "split" | "leaf" | "bag";
  /** The side of its parent's split. */
  readonly side?: "light" | "heavy";
  readonly title: string;
  readonly details: readonly string[];
  readonly children: readonly PlanOutline[];
}

const figure = (number: number) => number.toLocaleString("en-US");
const names = (variables: readonly string[]) => variables.map(formatName).join(", ");
const atomText = (atom: PlanAtom) => `${formatName(atom.table)}(${names(variablesOfAtom(atom))})`;

/** One tree for each block. */
export function outlineOf({ tables, result }: WholePlan): PlanOutline[] {
  const earlier = tables.flatMap(({ name, blocks }) =>
    blocks.map(ofBlock).map((block) => ({ ...block, details: [`rows for ${formatName(name)}`, ...block.details] })),
  );
  return [...earlier, ofBlock(result)].map(harmless);
}

function harmless(node: PlanOutline): PlanOutline {
  return {
    ...node,
    title: printable(node.title),
    details: node.details.map(printable),
    children: node.children.map(harmless),
  };
}

function ofBlock({ query, terms, divisor }: PlanBlock): PlanOutline {
  const [first] = terms;
  const size = first?.join.N === null || !first ? "without data" : `N = ${figure(first.join.N)}`;
  if (first && terms.length === 1 && first.coefficient === divisor)
    return { kind: "block", title: query, details: [size], children: ofJoin(first.join) };
  const children = terms.map(({ coefficient, join }): PlanOutline => {
    const title = `${coefficient < 0 ? "−" : "+"}${Math.abs(coefficient)} × ${join.atoms.map(atomText).join(", ")}`;
    return { kind: "term", title, details: [], children: ofJoin(join) };
  });
  return {
    kind: "block",
    title: query,
    details: [size, `a sum of ${terms.length} counts${divisor > 1 ? `, over ${divisor}` : ""}`],
    children,
  };
}

function ofJoin(join: PlanJoin): PlanOutline[] {
  const negations = join.negations.map(({ join: negated }, at): PlanOutline => {
    return {
      kind: "negation",
      title: `negation ${at + 1}: ${negated.atoms.map(atomText).join(", ")}`,
      details: [],
      children: ofJoin(negated),
    };
  });
  return [...negations, ofNode(join, join.tree)];
}

function ofNode(join: PlanJoin, node: PlanNode, side?: PlanOutline["side"]): PlanOutline {
  if (node.kind === "leaf") {
    const root = ofBag(join, node, entryAt(node.bags, node.bags.length - 1));
    return {
      kind: "leaf",
      side,
      title: "leaf",
      details: [...testsText(join, node), ...boundText(node.bound)],
      children: [root],
    };
  }
  const { key, atom, variables, threshold, heavyKeys } = node;
  return {
    ...{ kind: "split", side },
    title: `split ${formatName(entryAt(join.atoms, atom).table)}(${names(variables)}) by ${names(key)} at degree ${figure(threshold)}`,
    details: [`${figure(heavyKeys)} heavy key${heavyKeys === 1 ? "" : "s"}`],
    children: [ofNode(join, node.light, "light"), ofNode(join, node.heavy, "heavy")],
  };
}

function ofBag(join: PlanJoin, leaf: PlanLeaf, bag: PlanBag): PlanOutline {
  const details = [
    bag.atoms.length > 0 && `reads ${bag.atoms.map((atom) => atomText(entryAt(join.atoms, atom))).join(", ")}`,
    ...testsText(join, bag),
    bag.merges && `merges on {${names(bag.kept)}}`,
    ...boundText(bag.bound),
    bag.tuples !== null && `about ${figure(bag.tuples)} found`,
  ];
  const children = bag.children.map((child) => ofBag(join, leaf, entryAt(leaf.bags, child)));
  return {
    kind: "bag",
    title: `[${names(bag.variables)}]`,
    details: details.filter((detail) => detail !== false),
    children,
  };
}

function testsText(join: PlanJoin, { conditions, negations }: PlanTests): string[] {
  const tests = [
    ...conditions.map((at) => formatExpression(entryAt(join.conditions, at))),
    ...negations.map((at) => `negation ${at + 1}`),
  ];
  return tests.length > 0 ? [`tests ${tests.join(", ")}`] : [];
}

function boundText(bound: PlanBound | undefined): string[] {
  if (!bound) return [];
  const power = `N^${Math.ceil(bound.exponent * 100 - 1e-6) / 100}`;
  return [bound.tuples === null ? `at most ${power}` : `at most ${figure(bound.tuples)} (${power})`];
}
