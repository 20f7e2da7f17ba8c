<script setup>
import { onErrorCaptured, ref } from 'vue';
import Todos from './todos.vue';

const code = ref();
onErrorCaptured((error) => {
  code.value = error.code;
  return !error.code;
});
</script>

<template>
  <p v-if="code" id="error">{{ code }}</p>
  <Todos v-else />
</template>
