<script setup>
defineProps(['todo']);
</script>

<template>
  <input type="checkbox" v-model="todo.done" />
  <input type="text" v-model="todo.text" />
  <output>{{ todo.text }}: {{ todo.done }}</output>
</template>
