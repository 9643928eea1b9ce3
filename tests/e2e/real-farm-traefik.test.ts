import { test } from '../support/e2e.js';
import { startTraefik } from '../support/real-farm/servers.js';
import { startServers, walkBalancer } from '../support/real-farm/walk-balancer.js';
import { documentedLines } from '../support/setup-lines.js';

const sticky = (name: string, members: string[]) => ({
  weighted: { services: members.map((member) => ({ name: member })), sticky: { cookie: { name } } },
});

test("behind Traefik's weighted groups, the name, the survey, the affinity test and Switch are right @either", async ({
  tab,
  site,
}) => {
  const servers = await startServers(4);
  const names = servers.map(({ name }) => name);
  const services = {
    farm: sticky('lane', ['blue', 'green']),
    blue: sticky('box', names.slice(0, 2)),
    green: sticky('box', names.slice(2)),
  };
  const traefik = await startTraefik(
    { http: { services } },
    ...servers.map(({ name, address }) =>
      documentedLines('Traefik')[0].replaceAll('web-01', name).replace('10.0.4.1:8080', address),
    ),
  );
  try {
    const shownAs = Object.fromEntries(names.map((name) => [name, name]));
    await walkBalancer(tab, `http://${site.hostname}:${traefik.port}/`, shownAs, 'box');
  } finally {
    await Promise.all([traefik, ...servers].map((server) => server.stop()));
  }
});
