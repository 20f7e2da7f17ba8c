<script setup>
import { usePersistent } from 'sqlite-collections/vue';
import { computed } from 'vue';

const todos = usePersistent([], 'app', 'todos');
const left = computed(() => todos.value?.filter((todo) => !todo.done).length);
</script>

<template>
  <p id="left">{{ left }}</p>
</template>
