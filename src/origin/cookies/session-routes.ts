import { looksSecret } from './secrets.js';

/** The ways in which a server's name is joined to a Java session's id. Each pattern's group is the name. */
const routes = [
  // Tomcat's jvmRoute, and the same in JBoss and Jetty: `session.route`.
  /^[^.]+\.([\w.:-]{1,64})$/,
  // HAProxy's prefix mode: `server~session`.
  /^([\w.-]{1,64})~.{8}/,
  // WebLogic: `session!primary`, then perhaps `!secondary` and `!time`.
  /^[^!]{8,}!(-?\d{1,10})(?:!(?:-?\d+|NONE))*$/,
  // WebSphere: four digits, the session, `:clone`. After a failover there are several clones, and any may have answered.
  /^\d{4}[\w-]{16,}:(?!-1$)([\w-]{1,36})$/,
];

/** Liberty's clones are UUIDs, which anywhere else in a session cookie would be taken for a secret. */
const libertyClone = /^\d{4}[\w-]{23}:([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/;

/** The server's name in a `JSESSIONID`, and never a piece of the session's id or signature. */
export function readSessionRoute(value: string): string | undefined {
  const route = routes.map((pattern) => pattern.exec(value)?.[1]).find((name) => name && !looksSecret(name));
  return route ?? libertyClone.exec(value)?.[1];
}
