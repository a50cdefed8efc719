// Replaces node:assert, which loads a diff engine and colours for its messages. undici needs only the plain function.
module.exports = (ok, message) => {
  if (!ok) throw new Error(message ?? 'an assertion of undici failed');
};
