export const browscapIni =
  '[Kiosk]\nbrowser=Kiosk\ncookies=false\n[K*]\nparent=Kiosk\n[Kiosk/2*]\nparent=Kiosk\nversion=2.0\n';

export function browserFile(attributes, name, value) {
  const capabilities = `<capabilities><capability name="${name}" value="${value}"/></capabilities>`;
  return `<?xml version="1.0"?>\n<!-- <configuration> -->\n<browsers><browser ${attributes}>${capabilities}</browser></browsers>`;
}

export const defaultBrowser = browserFile('id="Default"', 'browser', 'Plain');
export const appBrowser = browserFile('refID="Default"', 'shop', 'yes');

export function webConfig(section) {
  return `<configuration>\n<appSettings><add key="password" value="hunter2"/></appSettings>\n<system.web>\n${section}<machineKey key="hunter2"/></system.web></configuration>`;
}
