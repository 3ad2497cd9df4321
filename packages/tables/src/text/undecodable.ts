import { excerpt, type InputError } from "#hypergraph";
import { type Reading, WrongGuess } from "../reading/reading.js";
import { LEGACY_ENCODING, strictDecoder } from "./encoding.js";
import { lineEndsIn } from "./sample.js";

const REPLACEMENT = "\ufffd";
/** Western words have few accents in a row. Other alphabets, read as Western, are nothing but accents. */
const RUN_OF_ACCENTS = /[^\0-\x7f]{4}/;

/** What to do about a file that is not UTF-8: read it as Western Windows text if it looks like that, else ask. */
export async function notUtf8(chunks: AsyncIterable<Uint8Array>, reading: Reading): Promise<WrongGuess | InputError> {
  const flag = reading.flag("encoding", "NAME");
  const lenient = new TextDecoder();
  let line = 1;
  let hasUtf8 = false;
  for await (const chunk of chunks) {
    const text = lenient.decode(chunk, { stream: true });
    const fault = text.indexOf(REPLACEMENT);
    hasUtf8 ||= /[^\0-\x7f\ufffd]/.test(text);
    line += lineEndsIn(fault < 0 ? text : text.slice(0, fault));
    if (fault < 0) continue;

    const western = strictDecoder(LEGACY_ENCODING).decode(chunk, { stream: true });
    if (hasUtf8 || RUN_OF_ACCENTS.test(western) || reading.options.encoding) break;
    const word = excerpt(/\p{L}{0,20}[^\0-\x7f]\p{L}{0,20}/u.exec(western)?.[0] ?? "");
    const note = `not UTF-8, so read as ${LEGACY_ENCODING}, with "${word}" on line ${line} (else ${flag})`;
    return new WrongGuess({ encoding: LEGACY_ENCODING }, note);
  }
  const examples = "windows-1252, windows-1251, shift_jis, gbk or euc-kr";
  return reading.error(
    `this line is not UTF-8; mend it, or name the file's encoding with ${flag}, such as ${examples}`,
    line,
  );
}
