import type { Answers, Row } from "#planner";

const MOST_ROWS = 10_000;

/** The same answers, with the first ones read already. If those are all, their connection is free for another call. */
export async function readAhead(answers: Answers): Promise<Answers> {
  const source = answers.batches()[Symbol.asyncIterator]();
  const steps: Promise<IteratorResult<Row[]>>[] = [];
  for (let rows = 0; rows <= MOST_ROWS; ) {
    const step = source.next();
    steps.push(step);
    // An error belongs to whoever reads that far.
    const result = await step.catch(() => undefined);
    if (result?.done !== false) break;
    rows += result.value.length;
  }
  const resumed: AsyncIterator<Row[]> = {
    next: () => steps.shift() ?? source.next(),
    return: async () => (await source.return?.()) ?? { done: true, value: undefined },
  };
  let isRead = false;
  async function* batches() {
    // What a second reading does is up to the answers themselves.
    const from = isRead ? answers.batches() : { [Symbol.asyncIterator]: () => resumed };
    isRead = true;
    yield* from;
  }
  const { columns, trace, report } = answers;
  return {
    ...{ columns, trace, report, batches },
    async *[Symbol.asyncIterator]() {
      for await (const batch of batches()) yield* batch;
    },
  };
}
