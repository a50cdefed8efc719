// Stands in for undici's entry point, which loads fetch, WebSocket, caches and mocks. We use its Client alone.
export { default as Client } from 'undici/lib/dispatcher/client.js';
