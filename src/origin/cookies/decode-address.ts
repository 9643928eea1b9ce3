/** Reads the forms in which F5's BIG-IP writes a pool member's address. */
export function decodeBigIp(value: string): string | undefined {
  const [, ipv4, ipv4Port] = /^(\d{1,10})\.(\d{1,5})\.0000$/.exec(value) ?? [];
  if (ipv4 && Number(ipv4) < 2 ** 32) return withPort(octets(Number(ipv4)).reverse().join('.'), swap(Number(ipv4Port)));

  const [, ipv6, ipv6Port] = /^vi([\da-f]{32})\.(\d{1,5})$/i.exec(value) ?? [];
  if (ipv6) return withPort(formatHex(ipv6), swap(Number(ipv6Port)));

  const [, routed, routedPort] = /^rd\d+o([\da-f]{32})o(\d{1,5})$/i.exec(value) ?? [];
  return routed ? withPort(formatHex(routed), Number(routedPort)) : undefined;
}

/** Reads NetScaler's 44 hex digits, which hold the address and port under fixed XOR keys. */
export function decodeNetScaler(value: string): string | undefined {
  if (!/^[\da-f]{44}$/i.test(value)) return undefined;
  const address = Number.parseInt(value.slice(8, 16), 16) ^ 0x03081e11;
  return withPort(octets(address).join('.'), Number.parseInt(value.slice(-4), 16) ^ 0x3630);
}

function octets(address: number): number[] {
  return [24, 16, 8, 0].map((shift) => (address >>> shift) & 0xff);
}

function swap(port: number): number {
  return port > 0xffff ? port : ((port & 0xff) << 8) | (port >> 8);
}

function withPort(host: string, port: number): string | undefined {
  return port > 0xffff ? undefined : `${host}:${port}`;
}

function formatHex(hex: string): string {
  if (/^0{20}f{4}/i.test(hex)) return octets(Number.parseInt(hex.slice(24), 16)).join('.');
  // The URL parser writes an IPv6 address in its shortest form.
  return new URL(`http://[${hex.replace(/.{4}(?!$)/g, '$&:')}]`).hostname;
}
