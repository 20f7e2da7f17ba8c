import { FAMILIES } from '../../store/family.js';
import { route } from '../route.js';
import { NAMES } from '../schemas.js';

export const namespaceRoutes = FAMILIES.flatMap((family) => [
  route(`GET /${family}`, {
    summary: 'List the namespaces',
    result: NAMES,
    handle: (store) => store[family].namespaces(),
  }),
  route(`PUT /${family}/{namespace}`, {
    summary: 'Create a namespace, unless it exists',
    handle: (store, { path }) => store[family].create(path.namespace),
  }),
  route(`DELETE /${family}/{namespace}`, {
    summary: 'Drop a namespace, if it exists',
    handle: (store, { path }) => store[family].drop(path.namespace),
  }),
]);
