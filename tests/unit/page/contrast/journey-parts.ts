export const signIn = (server, id = 'a') => `${server} POST /login 302 /account sid=${id}`;
export const signedIn = `${signIn(2)}, 2 /account 200`;
export const turnedAway = (server) => `${server} /account 302 /login`;
export const socket = (id) => `/socket.io/?EIO=4&t=${id}1&sid=${id.repeat(19)}1 call`;
export const handshake = '2 /socket.io/?EIO=4&t=0 call 200';
export const form = (from, to) => `${from} /edit, ${to} POST /save ${from === to ? 200 : 500}`;
