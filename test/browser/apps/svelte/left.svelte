<script>
  import { persistentStore } from 'sqlite-collections/svelte';

  const todos = persistentStore([], 'app', 'todos');
  $: left = $todos?.filter((todo) => !todo.done).length;
</script>

<p id="left">{left}</p>
