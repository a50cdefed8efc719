// Replaces undici's entry point, which loads fetch, WebSocket, caches and mocks. berth uses only the Client class.
export { default as Client } from 'undici/lib/dispatcher/client.js';
