import { createSSRApp } from 'vue';
import { renderToString } from 'vue/server-renderer';
import App from './app.vue';

renderToString(createSSRApp(App)).then(console.log);
