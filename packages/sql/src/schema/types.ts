import { VALUE_TYPES, type ValueType } from "#hypergraph";

const FIRST_WORDS: Partial<Record<ValueType, RegExp>> = {
  number:
    /^(?:u?(?:tiny|small|medium|big|huge)?int(?:eger|\d+)?|(?:small|big)?serial\d?|dec(?:imal)?|numeric|number|real|double|float\d*|(?:small)?money)$/i,
  text: /^(?:n?(?:var)?char(?:acter|2)?|(?:tiny|medium|long|n)?text|bpchar|string|n?clob|uuid|enum)$/i,
  date: /^date$/i,
  timestamp: /^(?:timestamp(?:tz|_\w+)?|(?:small)?datetime(?:2|64|offset)?)$/i,
  time: /^time$/i,
  boolean: /^bool(?:ean)?$/i,
};

/** Whether the type keeps every digit of a fraction. */
export const isDecimalType = (word: string): boolean => /^(?:dec(?:imal)?|numeric|number|(?:small)?money)$/i.test(word);

/** What the first word of a column's type declares, in any usual dialect. */
export function declaredType(word: string): ValueType | undefined {
  return VALUE_TYPES.find((type) => FIRST_WORDS[type]?.test(word));
}
