<script>
  import { collectionStore, databaseStore, persistentStore } from 'sqlite-collections/svelte';
  import { COUNTING } from '../shared.js';

  const db = databaseStore('app');
  const copied = $derived($db && collectionStore($db.list('copied', COUNTING)));
  const tracked = persistentStore([], db, 'tracked', COUNTING);
  const last = (list) => (list?.slice(-20) ?? []).map(({ n }) => n).join();
</script>

<p id="copied">{last($copied)}</p>
<p id="tracked">{last($tracked)}</p>
