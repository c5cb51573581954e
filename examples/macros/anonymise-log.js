// Replaces e-mail and IPv4 addresses with numbered names, so that a log can be shared and still be followed.
//   vipbuf run anonymise-log.js server.log > shared.log

function anonymise(pattern, label) {
  const numbers = new Map();
  buffer.ReplaceAll(pattern, (address) => {
    if (!numbers.has(address)) numbers.set(address, numbers.size + 1);
    return `${label}-${numbers.get(address)}`;
  });
}

anonymise(/[\w.+-]+@[\w-]+(?:\.[\w-]+)+/, 'user');
anonymise(/\b\d{1,3}(?:\.\d{1,3}){3}\b/, 'host');
