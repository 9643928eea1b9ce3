import type { Launch } from '../../scripts/browsers/launch.js';
import type { BrowserName } from '../../scripts/project.js';

/** These spare the drawing and the browser's own pages, and change no event of a tab. */
const lessDrawing = {
  chrome: ['--disable-gpu', '--force-prefers-reduced-motion'],
  chromeFeatures: ['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup', 'PreloadTopChromeWebUI'],
  firefox: {
    'layout.frame_rate': 10,
    'ui.prefersReducedMotion': 1,
    'browser.newtab.preload': false,
    'browser.newtabpage.enabled': false,
    'browser.pagethumbnails.capturing_disabled': true,
    'toolkit.storage.synchronous': 0,
  },
};

const fewerProcesses = {
  chrome: ['--disable-site-isolation-trials', '--renderer-process-limit=1'],
  chromeFeatures: ['SpareRendererForSitePerProcess'],
  firefox: {
    'dom.ipc.processPrelaunch.enabled': false,
    'dom.ipc.processCount': 1,
    'dom.ipc.keepProcessesAlive.web': 1,
    'fission.webContentIsolationStrategy': 0,
  },
};

/**
 * Drawing, and starting a process for each site, are much of a browser's work in a test.
 * `asShipped` leaves the processes as users have them, since a change of process changes a navigation's events.
 */
export function frugal(name: BrowserName, options: Launch = {}, asShipped = false): Launch {
  const savings = asShipped ? [lessDrawing] : [lessDrawing, fewerProcesses];
  const features = savings.flatMap(({ chromeFeatures }) => chromeFeatures);
  const args =
    name === 'chrome'
      ? [...savings.flatMap(({ chrome }) => chrome), `--disable-features=${features.join()}`]
      : ['--window-size=900,700'];
  return {
    ...options,
    args: [...args, ...(options.args ?? [])],
    firefoxPreferences: Object.assign({}, ...savings.map(({ firefox }) => firefox), options.firefoxPreferences),
  };
}
