import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { issueCertificate } from '../certificates.js';

/** Options for a browser that holds a client certificate from the tests' authority, and presents it unasked. */
export async function withClientCertificate(target: 'chrome' | 'firefox', folder: string) {
  const profile = path.join(folder, 'profile');
  const store = target === 'chrome' ? path.join(folder, '.pki/nssdb') : profile;
  for (const made of [store, path.join(profile, 'Default')]) mkdirSync(made, { recursive: true });

  const { cert, key } = await issueCertificate(['ada.test']);
  const [pem, bundle] = ['client.pem', 'client.p12'].map((name) => path.join(folder, name));
  writeFileSync(pem, `${key}\n${cert}`);
  execFileSync('openssl', ['pkcs12', '-export', '-in', pem, '-out', bundle, '-passout', 'pass:test']);
  execFileSync('certutil', ['-N', '-d', `sql:${store}`, '--empty-password']);
  execFileSync('pk12util', ['-i', bundle, '-d', `sql:${store}`, '-W', 'test']);

  if (target === 'firefox') {
    return { profile, firefoxPreferences: { 'security.default_personal_cert': 'Select Automatically' } };
  }
  const exceptions = { auto_select_certificate: { 'https://*,*': { setting: { filters: [{}] } } } };
  const preferences = { profile: { content_settings: { exceptions } } };
  writeFileSync(path.join(profile, 'Default/Preferences'), JSON.stringify(preferences));
  return { profile, env: { HOME: folder } };
}
