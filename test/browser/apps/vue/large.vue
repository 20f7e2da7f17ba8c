<script setup>
import { useCollection, useDatabase, usePersistent } from 'sqlite-collections/vue';
import { COUNTING } from '../shared.js';

const db = useDatabase('app');
const copied = useCollection(() => db.value?.list('copied', COUNTING));
const tracked = usePersistent([], db, 'tracked', COUNTING);
const last = (list) => (list?.slice(-20) ?? []).map(({ n }) => n).join();
</script>

<template>
  <p id="copied">{{ last(copied) }}</p>
  <p id="tracked">{{ last(tracked) }}</p>
</template>
