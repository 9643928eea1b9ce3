const fastlyNode = /^cache-(?:[a-z\d-]+-[A-Z]{3,4}|[a-z]{3}(?:-[a-z]{4})?\d{4,}(?:-[a-z]{3})?)$/;

export function isFastlyNode(name: string): boolean {
  return fastlyNode.test(name);
}
