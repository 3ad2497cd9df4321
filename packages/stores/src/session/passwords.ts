// A password that was not percent-encoded may hold any character, so all up to the last @ is taken for one.
const IN_URL = /([a-z][\w+.-]*:\/*[^:/@\s]*:).*@/is;
const AS_SETTING = /(\b(?:ssl)?password\s*=\s*)(?:'(?:\\.|[^'\\])*'|[^&\s]*)/gi;

/** An address, as a message may show it. */
export function withoutPassword(address: string): string {
  return address.replace(AS_SETTING, "$1***").replace(IN_URL, "$1***@");
}

/** Takes secrets out of what a driver or a server says. */
export function censorOf(secrets: readonly (string | undefined)[]): (text: string) => string {
  const longestFirst = secrets.flatMap((secret) => secret || []).sort((a, b) => b.length - a.length);
  return (text) => longestFirst.reduce((rest, secret) => rest.replaceAll(secret, "***"), text);
}
