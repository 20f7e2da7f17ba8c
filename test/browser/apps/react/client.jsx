import { hydrateRoot } from 'react-dom/client';
import App from './app.jsx';

hydrateRoot(document.querySelector('#app'), <App />);
