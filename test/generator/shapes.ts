import { range } from "../support/random-cases.js";

/** The edges of a query graph, over vertices from 0. Small tables may also be joined on nothing. */
export function randomShape({ random, below, pick }, kind) {
  const cycle = (length) => range(length).map((at) => [at, (at + 1) % length]);
  const shapes = [
    () => [[0, 1]],
    () => range(2 + below(2)).map((at) => [at, at + 1]),
    () => range(2 + below(2)).map((at) => [at, at + 1]),
    () => range(2 + below(2)).map((at) => [0, at + 1]),
    () => cycle(2 + below(3)),
    () => cycle(4 + below(kind === "hubs" ? 1 : 2)),
    () => [...cycle(3), [below(3), 3]],
    () => [...cycle(4), [0, 2]],
    () =>
      kind === "sparse"
        ? [[0, 1]]
        : [
            [0, 1],
            [2, 3],
          ],
    () =>
      kind === "tiny"
        ? [
            [0, 1],
            [1, 2],
            [3, 4],
          ]
        : cycle(4),
  ];
  const turns = pick([0, 0.3]);
  return pick(shapes)().map((edge) => (random() < turns ? edge.toReversed() : edge));
}
