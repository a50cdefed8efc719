const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|\{\s*\}|\[\s*\]|[{}[\],:]|\s+/g;

/**
 * Reformats valid JSON without parsing it, so that key order, digits and escapes are preserved. With no indent, the
 * result is a single line.
 */
export function layOutJson(json: string, indent = ''): string {
  let depth = 0;
  const lineBreak = (): string => indent && `\n${indent.repeat(depth)}`;
  return json.replace(TOKEN, (token) => {
    switch (token) {
      case '{':
      case '[':
        depth++;
        return token + lineBreak();
      case '}':
      case ']':
        depth--;
        return lineBreak() + token;
      case ',':
        return token + lineBreak();
      case ':':
        return indent ? ': ' : token;
      default:
        return token.startsWith('"') ? token : token.replace(/\s/g, '');
    }
  });
}
