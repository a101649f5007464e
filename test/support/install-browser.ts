import { ensureChromium, setup as installPeers } from './install';

export function setup() {
  installPeers();
  ensureChromium();
}
