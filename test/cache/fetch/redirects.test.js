// A redirect can change a request, and what answers the changed one must not answer the original.
import { expect, test } from 'vitest';
import { cached, origin } from '../../support/origin.js';

test('a POST that became a GET does not answer a POST to where it led', async () => {
  const site = await origin(({ method, url }) =>
    url === '/form' ? { status: 303, headers: { location: '/end' } } : { body: method },
  );
  const fetch = cached({ allowableMethods: ['GET', 'POST'] });
  const post = (path) => fetch.text(site.url + path, { method: 'POST', body: 'a' });
  expect([await post('form'), await post('end'), await post('form')]).toEqual([
    'GET',
    'POST',
    'GET',
  ]);
  expect(site.requests).toHaveLength(3);
});

test('a request that lost its credential on the way does not answer one that has it', async () => {
  const other = await origin(({ headers }) => ({ body: headers.authorization ?? 'no one' }));
  const site = await origin(() => ({ status: 302, headers: { location: other.url } }));
  const fetch = cached();
  const ask = ({ url }) => fetch.text(url, { headers: { authorization: 'Bearer 1' } });
  expect([await ask(site), await ask(other), await ask(site)]).toEqual([
    'no one',
    'Bearer 1',
    'no one',
  ]);
  expect(other.requests).toHaveLength(2);
});
