<script>
  let { todo } = $props();
  const label = $derived(`${todo.text}: ${todo.done}`);
</script>

<output>{label}</output>
