import { BerthError, withPrefix } from '../../../base/errors.ts';
import { decodeWhole, goType } from '../../../base/go-json.ts';
import { describeLimit, limits } from '../../../base/limits.ts';
import { parseWebUrl } from '../http/web.ts';
import type { RegistryResponse } from './exchange.ts';
import { accepted } from './refusal.ts';
import type { Registry } from './registry.ts';

const MAX_PAGES = 10_000;

const pageType = goType.struct<{ tags: string[] }>('tagList', { tags: goType.listOf(goType.string) });

/** Fetches every tag of a repository, following the registry's pagination. */
export async function fetchTags(registry: Registry, path: string): Promise<string[]> {
  const tags = new Set<string>();
  const visited = new Set<string>();
  let bytes = 0;
  for (let url: URL | undefined = new URL(`${path}/tags/list`, registry.root); url; ) {
    if (visited.has(url.href) || visited.size === MAX_PAGES)
      throw new BerthError("the registry's list of pages never ends");
    visited.add(url.href);
    const response = accepted(await registry.send({ method: 'GET', url }, [`repository:${path}:pull`]));
    bytes += response.body.length;
    if (bytes > limits.replyBytes) throw new BerthError(`the list is larger than ${describeLimit(limits.replyBytes)}`);
    const page = withPrefix('malformed reply', () => decodeWhole(response.body.toString(), pageType));
    for (const tag of page.tags ?? []) tags.add(tag);
    url = nextPage(response);
  }
  if ([...tags].some((tag) => /\p{Cc}/u.test(tag)))
    throw new BerthError('malformed reply: a tag contains a control character');
  return [...tags];
}

function nextPage({ headers, url }: RegistryResponse): URL | undefined {
  const links = [...(headers.get('link') ?? '').matchAll(/<([^<>]*)>([^<]*)/g)];
  const [, address] = links.find(([, , parameters = '']) => /\brel\s*=\s*"?next\b/i.test(parameters)) ?? [];
  if (address === undefined) return undefined;
  const next = parseWebUrl(address, url);
  if (!next) throw new BerthError('the link to the next page is not a valid URL');
  return next;
}
