// node examples/cached-fetch.js <url>…   Run it twice: the second run makes no request.
import { createCachedFetch } from 'sqlite-collections/cache';

const urls = process.argv.slice(2);
if (urls.length === 0) {
  console.error('Usage: node examples/cached-fetch.js <url>…');
  process.exit(2);
}

const fetch = createCachedFetch({
  store: 'cached-fetch.db',
  expireAfter: { hours: 1 },
  staleIfError: true,
});

for (const url of urls) {
  const response = await fetch(url);
  const page = await response.text();
  const title = /<title>(.*?)<\/title>/is.exec(page)?.[1].trim() ?? `${page.length} characters`;
  console.log(`${response.fromCache ? 'cache  ' : 'network'} ${response.status} ${url}: ${title}`);
}
