// An argument may be repeated in any message: as a file that does not exist, as a query that does not parse, as an
// unknown flag. So the program never sees an address's password, and only whoever connects asks for it back.
import { withoutPassword } from "#stores";

// A URL or psql's settings, perhaps after `--flag=` or `NAME=`.
const ADDRESS = /^(--[\w-]+=)?((?:[^\s=:]+=)?(?:[a-z][\w+.-]*:)+\/.*|\s*(?:\w+\s*=.*\s)?password\s*=.*)$/is;

const originals = new Map<string, string>();

/** The arguments, with *** for each address's password. A parameter's value is data, and stays as it is. */
export function withHiddenPasswords(args: readonly string[]): string[] {
  return args.map((arg, at) => {
    const [, flag = "", address] = ADDRESS.exec(arg) ?? [];
    if (address === undefined || flag === "--param=" || args[at - 1] === "--param") return arg;
    const shown = withoutPassword(address);
    if (flag === "--db=" || args[at - 1] === "--db") originals.set(shown, address);
    return flag + shown;
  });
}

/** The value of --db, as it was given. */
export function revealed(address: string): string {
  return originals.get(address) ?? address;
}
