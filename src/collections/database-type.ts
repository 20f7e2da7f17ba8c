/**
 * `Database` is built on the collections, and yet each collection has one. So that imports point one
 * way, database/ adds its class to this interface, and its functions to `databaseLink`.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface LinkedTypes {}

export type LinkedDatabase = LinkedTypes['database'];
