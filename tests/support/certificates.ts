import { createHash, X509Certificate } from 'node:crypto';
import { generate } from 'selfsigned';

const day = 24 * 60 * 60 * 1000;
const keyOptions = { keyType: 'ec', curve: 'P-256', algorithm: 'sha256' } as const;

/** Makes a certificate authority, as PEM text. */
export async function createAuthority(name: string) {
  const { cert, private: key } = await generate([{ name: 'commonName', value: name }], {
    ...keyOptions,
    notBeforeDate: new Date(Date.now() - 30 * day),
    extensions: [
      { name: 'basicConstraints', cA: true, critical: true },
      { name: 'keyUsage', keyCertSign: true, critical: true },
    ],
  });
  return { cert, key };
}

/** The authority that the tests' browsers trust. It lives as long as this process. */
export const testAuthority = await createAuthority('Response Origin tests');

/** A certificate and key for these host names. `cert` ends with the authority's own, as a server sends it. */
export async function issueCertificate(hostnames: string[], { authority = testAuthority, expired = false } = {}) {
  const { cert, private: key } = await generate([{ name: 'commonName', value: hostnames[0] }], {
    ...keyOptions,
    ca: authority,
    notBeforeDate: new Date(Date.now() - 10 * day),
    notAfterDate: new Date(Date.now() + (expired ? -day : 10 * day)),
    extensions: [
      { name: 'basicConstraints', cA: false },
      { name: 'extKeyUsage', serverAuth: true, clientAuth: true },
      { name: 'subjectAltName', altNames: hostnames.map((value) => ({ type: 2, value })) },
    ],
  });
  return { cert: `${cert}\n${authority.cert}`, key };
}

/** Chromium takes this flag in place of an authority in its store. */
export function chromiumTrustFlag() {
  const publicKey = new X509Certificate(testAuthority.cert).publicKey.export({ type: 'spki', format: 'der' });
  return `--ignore-certificate-errors-spki-list=${createHash('sha256').update(publicKey).digest('base64')}`;
}

/** A script for Firefox's own window that adds the authority to its store. */
export function firefoxTrustScript() {
  const der = new X509Certificate(testAuthority.cert).raw.toString('base64');
  return `Cc['@mozilla.org/security/x509certdb;1'].getService(Ci.nsIX509CertDB).addCertFromBase64('${der}', 'C,,');`;
}
