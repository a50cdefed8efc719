// Stands in for node:assert, which loads a diff engine and colours for its messages. undici only calls it.
module.exports = (ok, message) => {
  if (!ok) throw new Error(message ?? 'an assertion of undici failed');
};
