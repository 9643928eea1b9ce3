import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from '@playwright/test';
import type { Balancer } from './balancer.js';
import { draw } from './random.js';
import type { Fault, Step } from './recording.js';
import { account, type Site, type Starter } from './starters/site.js';

export type Activity = (user: User) => Promise<void>;

/** An application, and what people do with it. */
export interface Application {
  name: string;
  starter: Starter;
  /** The ways in which it can be broken. */
  faults: Fault[];
  /** The first page, and something that a signed-in user sees on it. */
  home: [path: string, selector: string];
  /** What shows that the user is not signed in. */
  signedOut: string;
  /** What the form says to a wrong password. */
  wrongPassword: string;
  /** Opens the form if it is not on screen, and sends it. */
  signIn(user: User, password: string): Promise<void>;
  /** What shows that signing in has worked. */
  signedIn: string;
  signOut: Activity;
  /** Ends the session on the server. Without it, the cookies run out in the browser. */
  expire?(site: Site): void;
  /** `write` makes a record and `upload` a file, and both look at it afterwards. */
  activities: Record<string, Activity>;
  /** For how many milliseconds without any request its pages may still be drawing. */
  patience?: number;
}

/** The user has seen enough. */
export class Enough extends Error {}

const maxWaitMilliseconds = 60_000;
/** A picture of one pixel. */
const picture = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==';

/** Someone who judges a step by what is on screen. They try a failed one again, and sign in if they were thrown out. */
export class User {
  readonly steps: Step[] = [];
  #draws = 0;

  constructor(
    readonly page: Page,
    readonly application: Application,
    private readonly journey: {
      name: string;
      origin: string;
      balancer: Balancer;
      /**
       * Hears of each step's end, and throws to end the journey. `isStillOut`: the user had been thrown out, and tried
       * again without signing in. That fails on a healthy farm too.
       */
      afterStep(step: Step, error: Error | undefined, isStillOut: boolean): Promise<void>;
    },
  ) {}

  draw(count: number): number {
    return draw(count, this.journey.name, this.#draws++);
  }

  newName(): string {
    return `note${this.draw(100_000)}`;
  }

  /** `work` throws if the user does not see what they would on a healthy farm. */
  async does(text: string, work: () => Promise<unknown>): Promise<void> {
    for (let wasOut = false; !(await this.#tries(text, work, wasOut));) {
      wasOut = await this.has(this.application.signedOut);
      // Half of the time, someone who is thrown out first tries once more.
      if (!wasOut || this.draw(2) === 0) continue;
      await this.signsIn();
      wasOut = false;
    }
  }

  /** For a step that starts from a guest's page, where being signed out is no reason to sign in. */
  async doesAsGuest(text: string, work: () => Promise<unknown>): Promise<void> {
    while (!(await this.#tries(text, work)));
  }

  async signsIn(): Promise<void> {
    await this.doesAsGuest('sign in', async () => {
      await this.application.signIn(this, account.password);
      await this.sees(this.application.signedIn);
    });
  }

  visits(path: string, selector: string): Promise<void> {
    return this.does(`open ${path}`, () => this.opens(path, selector));
  }

  /** Opens a page, and comes back to it between others. */
  async revisits(path: string, selector: string): Promise<void> {
    await this.visits(path, selector);
    for (let again = 1 + this.draw(3); again > 0; again--) {
      if (this.draw(3) === 0) await this.visits(...this.application.home);
      await this.visits(path, selector);
    }
  }

  /** Reloads the page if it is the one on screen. */
  async opens(path: string, selector: string): Promise<void> {
    const url = new URL(path, this.journey.origin).href;
    const options = { timeout: maxWaitMilliseconds };
    await (this.page.url() === url ? this.page.reload(options) : this.page.goto(url, options));
    await this.sees(selector);
  }

  /** Opens a page unless it is on screen already. */
  async reaches(path: string, selector: string): Promise<void> {
    if (!(await this.has(selector))) await this.opens(path, selector);
  }

  has(selector: string): Promise<boolean> {
    const visible = this.#find(selector).count();
    return visible.then(Boolean, () => false);
  }

  /** Waits for as long as the page is busy, so that a loaded machine does not look like a fault. */
  async sees(selector: string): Promise<void> {
    const { patience = 1000 } = this.application;
    const start = Date.now();
    for (let idleLooks = 0; !(await this.has(selector)); await sleep(250)) {
      // A server may send the head of a page long before the rest.
      await this.page.waitForLoadState('load', { timeout: maxWaitMilliseconds });
      idleLooks = this.journey.balancer.quietMilliseconds > 100 ? idleLooks + 1 : 0;
      if (idleLooks * 250 > patience || Date.now() - start > maxWaitMilliseconds) throw new Error(`No ${selector}`);
    }
    await this.page.waitForLoadState('load', { timeout: maxWaitMilliseconds });
  }

  async seesPicture(selector: string): Promise<void> {
    await this.sees(selector);
    await this.#find(selector).evaluate((image: HTMLImageElement) => image.decode());
  }

  async clicks(selector: string, thenSees?: string): Promise<void> {
    await this.sees(selector);
    await this.#find(selector).click({ timeout: maxWaitMilliseconds });
    if (thenSees) await this.sees(thenSees);
  }

  async fills(fields: Record<string, string>): Promise<void> {
    for (const [selector, text] of Object.entries(fields)) {
      await this.sees(selector);
      await this.#find(selector).fill(text);
    }
  }

  async types(selector: string, text: string): Promise<void> {
    await this.sees(selector);
    await this.#find(selector).pressSequentially(text, { delay: 280 });
  }

  picture(name: string) {
    return { name: `${name}.png`, mimeType: 'image/png', buffer: Buffer.from(picture, 'base64') };
  }

  /** Leaves the page open, for it to poll. */
  lingers(seconds: number): Promise<void> {
    return this.does(`wait ${seconds} s`, () => sleep(seconds * 1000));
  }

  get path(): string {
    return this.page.url().slice(this.journey.origin.length);
  }

  #find(selector: string) {
    return this.page.locator(selector).filter({ visible: true }).first();
  }

  async #tries(text: string, work: () => Promise<unknown>, wasOut = false): Promise<boolean> {
    const step = { time: Date.now(), text };
    this.steps.push(step);
    const error = await work().then(
      () => undefined,
      (thrown) => thrown,
    );
    do await sleep(300);
    while (this.journey.balancer.quietMilliseconds < 100);
    await this.journey.afterStep(step, error, wasOut && (await this.has(this.application.signedOut)));
    return !error;
  }
}
