// Records the journeys again, and installs what they need: tsx tests/journeys/record.ts [flags]
//
//   --match PATTERN     only those whose name matches
//   --missing           only those that are not in the folder yet
//   --folder DIR        where they go
import { mkdirSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { headerValue } from '../../src/http/headers.js';
import { Balancer } from './balancer.js';
import { startLoggingBrowser } from './browser/logging-browser.js';
import { trimEvents } from './browser/trim-events.js';
import { brokenJourney, healthyJourney, type Plan, plansFor } from './journeys.js';
import { isPageOrCall, isRequest, recordingsFolder, serverHeader, type Step, writeRecording } from './recording.js';
import { alwaysLeavesTrace, showings, stepsWithTrace } from './showings.js';
import { openSite } from './starters/site.js';
import { type Application, Enough, User } from './user.js';

const { values } = parseArgs({
  options: {
    match: { type: 'string', default: '' },
    missing: { type: 'boolean' },
    folder: { type: 'string', default: recordingsFolder },
  },
});
const maxShowings = 8;
const maxBrokenSteps = 80;

/** Starts a plan's broken copies. The healthy ones are started once, and serve every plan. */
async function startFarm({ servers, broken, fault, amount }: Plan, { site, healthyCopies }) {
  const [backends, started] = [[], []];
  let healthy = 0;
  for (const name of servers) {
    const isBroken = broken.includes(name);
    if (isBroken && fault !== 'delay') {
      started.push(await site.startCopy(fault === 'clock' ? { clock: amount } : { own: fault }));
      backends.push({ name, port: started.at(-1).port });
    } else {
      const { port } = (healthyCopies[healthy++] ??= await site.startCopy());
      backends.push({ name, port, delay: isBroken ? parseInt(amount) : 0 });
    }
  }
  return { backends, stop: () => Promise.all(started.map((copy) => copy.stop())) };
}

async function record(application: Application, plan: Plan, stage) {
  const { site, balancer, browser } = stage;
  const { name, fault, broken } = plan;
  const origin = `http://${application.name}.farm.test`;
  const farm = await startFarm(plan, stage);
  balancer.use(farm.backends, plan.balancing, name);
  const page = await browser.newTab(origin);
  const log = [];
  const isFromBroken = (event) =>
    isRequest(event) &&
    isPageOrCall(event.details) &&
    broken.includes(headerValue(event.details.responseHeaders, serverHeader.toLowerCase()));

  /**
   * A fault shows when a step fails. A delay or a clock also shows in each step in which its server answers a page or
   * a call. The journey ends one step after the third showing in the traffic, or after the eighth on screen.
   */
  async function afterStep(step: Step, error: Error | undefined, isStillOut: boolean) {
    const events = await browser.takeEvents();
    log.push(...events);
    if (error && (!fault || fault === 'delay'))
      throw new Error(`"${step.text}" failed at ${page.url()}: ${error.message}`);
    const shown = user.steps.filter(({ showedFault }) => showedFault);
    const traced = alwaysLeavesTrace(fault) ? shown : stepsWithTrace(user.steps, log);
    if ((error && !isStillOut) || (alwaysLeavesTrace(fault) && events.some(isFromBroken))) step.showedFault = true;
    if (traced.length >= showings || shown.length >= maxShowings) throw new Enough();
    if (!fault || user.steps.length <= maxBrokenSteps) return;
    throw shown.length >= showings ? new Enough() : new Error(`The fault did not show ${showings} times.`);
  }

  const user = new User(page, application, { name, origin, balancer, afterStep });
  try {
    await (fault ? brokenJourney(user, plan) : healthyJourney(user, plan, site)).catch((error) => {
      if (!(error instanceof Enough)) throw error;
    });
    const events = trimEvents(log);
    if (JSON.stringify(events).includes(site.root.split('/').at(-1))) throw new Error('It names a local folder.');
    const { steps } = user;
    writeRecording(values.folder, { ...plan, application: application.name, steps, events, endedAt: Date.now() });
    console.log(`${name}: ${steps.length} steps, ${events.length} events`);
  } catch (error) {
    const picture = join(tmpdir(), `${name}.png`);
    await page.screenshot({ path: picture });
    const message = `${name} was not recorded. ${error.message} See ${picture}.`;
    // If a step fails on a healthy farm, its failure on a broken one proves nothing.
    if (!fault) throw new Error(message, { cause: error });
    console.error(message);
    process.exitCode = 1;
  }
  await page.close();
  await farm.stop();
}

mkdirSync(values.folder, { recursive: true });
const kept = values.missing ? readdirSync(values.folder).map((file) => file.split('.')[0]) : [];
const isWanted = ({ name }: Plan) => new RegExp(values.match).test(name) && !kept.includes(name);
for (const file of readdirSync(join(import.meta.dirname, 'applications'))) {
  const { application } = await import(`./applications/${file}`);
  const plans = plansFor(application).filter(isWanted);
  if (plans.length === 0) continue;
  const site = await openSite(application.starter);
  const balancer = new Balancer();
  const browser = await startLoggingBrowser(join(site.root, 'profile'), await balancer.start());
  try {
    const stage = { site, balancer, browser, healthyCopies: [] };
    for (const plan of plans) await record(application, plan, stage);
  } finally {
    await browser.stop();
    balancer.stop();
    await site.stop();
  }
}
