<script setup>
import { usePersistent } from 'sqlite-collections/vue';
import { ref } from 'vue';
import { made, newTodo, SETTINGS } from '../shared.js';
import Large from './large.vue';
import Left from './left.vue';
import Row from './row.vue';

const todos = usePersistent([], 'app', 'todos');
const settings = usePersistent(SETTINGS, 'app', 'settings');
const isLarge = ref(false);
const hold = () => (globalThis.held = todos.value[0]);
</script>

<template>
  <main v-if="todos && settings">
    <div v-for="todo in todos" :key="todo.id">
      <Row :todo="todo" />
      <button @click="todos.remove(todo)">Remove</button>
    </div>
    <Left />
    <p id="settings">{{ settings.theme }} {{ settings.window.width }}</p>
    <button id="add" @click="todos.push(newTodo())" />
    <button id="clear" @click="todos = todos.filter((todo) => !todo.done)" />
    <button id="own" @click="made[0].text = 'Own'" />
    <button id="dark" @click="settings.theme = 'dark'" />
    <button id="wider" @click="settings.window.width += 10" />
    <button id="hold" @click="hold" />
    <button id="large" @click="isLarge = !isLarge" />
    <Large v-if="isLarge" />
  </main>
  <p v-else>Loading</p>
</template>
