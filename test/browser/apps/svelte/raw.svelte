<script>
  import { PList, PSet } from 'sqlite-collections';

  const list = new PList([1]);
  const set = new PSet([1]);
</script>

<output>{typeof $list} {typeof $set}</output>
