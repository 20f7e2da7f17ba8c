<script>
  import { persistentStore } from 'sqlite-collections/svelte';
  import { made, newTodo, SETTINGS } from '../shared.js';
  import Large from './large.svelte';
  import Left from './left.svelte';
  import Row from './row.svelte';

  let code = $state();
  let isLarge = $state(false);
  const onError = (error) => (code = error.code);
  const todos = persistentStore([], 'app', 'todos', { onError });
  const settings = persistentStore(SETTINGS, 'app', 'settings', { onError });
</script>

{#if code}
  <p id="error">{code}</p>
{:else if $todos && $settings}
  <main>
    {#each $todos as todo (todo.id)}
      <div>
        <input type="checkbox" bind:checked={todo.done} />
        <input type="text" bind:value={todo.text} />
        <Row {todo} />
        <button onclick={() => $todos.remove(todo)}>Remove</button>
      </div>
    {/each}
    <Left />
    <p id="settings">{$settings.theme} {$settings.window.width}</p>
    <button id="add" onclick={() => ($todos = [...$todos, newTodo()])}>Add</button>
    <button id="clear" onclick={() => ($todos = $todos.filter((todo) => !todo.done))}>Clear</button>
    <button id="own" onclick={() => (made[0].text = 'Own')}>Own</button>
    <button id="dark" onclick={() => ($settings.theme = 'dark')}>Dark</button>
    <button id="wider" onclick={() => ($settings.window.width += 10)}>Wider</button>
    <button id="hold" onclick={() => (globalThis.held = $todos[0])}>Hold</button>
    <button id="large" onclick={() => (isLarge = !isLarge)}>Large</button>
    {#if isLarge}<Large />{/if}
  </main>
{:else}
  <p>Loading</p>
{/if}
