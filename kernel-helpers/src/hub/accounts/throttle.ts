import { Refusal } from '../refusal';

const WINDOW_MS = 5 * 60_000;
const MOST_FOR_A_NAME = 10;
const MOST_FROM_AN_ADDRESS = 50;

interface Attempt {
  name: string;
  from: string;
  at: number;
}

/** Limits failed logins. An attempt counts from its start, so that many at once gain nothing. */
export class LoginThrottle {
  private attempts: Attempt[] = [];

  /** Throws if there have been too many. Call what it returns once the password has proved right. */
  count(name: string, from: string): () => void {
    const attempt = { name, from, at: Date.now() };
    this.attempts = this.attempts.filter(({ at }) => at > attempt.at - WINDOW_MS);
    const blocking =
      this.attempts.filter((other) => other.name === name).at(-MOST_FOR_A_NAME) ??
      this.attempts.filter((other) => other.from === from).at(-MOST_FROM_AN_ADDRESS);
    if (blocking) {
      const seconds = Math.ceil((blocking.at + WINDOW_MS - attempt.at) / 1000);
      throw new Refusal(429, `There have been too many failed logins. Wait ${seconds} seconds.`, {
        'retry-after': String(seconds),
      });
    }
    this.attempts.push(attempt);
    return () => void (this.attempts = this.attempts.filter((other) => other !== attempt));
  }
}
