import { expect, test } from 'vitest';
import { readRecordings } from './recording.js';
import { replay } from './replay.js';

const recordings = readRecordings();

// prettier-ignore
const foundSoFar = {
  adminer: 8, appbuilder: 13, directus: 16, django: 20, dokuwiki: 9, fossil: 8, gitea: 9, icinga: 8,
  jupyterlab: 11, mediawiki: 13, phpmyadmin: 9, redmine: 8, roundcube: 6, shaarli: 6, wagtail: 17, wordpress: 15,
  zabbix: 5,
};

test.each([...new Set(recordings.map(({ application }) => application))])(
  'the faults of %s that have been found stay found, and no healthy server is blamed',
  async (name) => {
    const [found, wronglyBlamed] = [[], []];
    for (const recording of recordings.filter(({ fault, application }) => fault && application === name)) {
      const findings = await replay(recording);
      if (findings.length > 0) found.push(recording.name);
      const isHealthy = (server) => !recording.broken.includes(server);
      if (findings.some(({ blamed }) => blamed.some(isHealthy))) wronglyBlamed.push(recording.name);
    }
    expect(wronglyBlamed).toEqual([]);
    expect(found.length).toBeGreaterThanOrEqual(foundSoFar[name]);
  },
);
