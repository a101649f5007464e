// What checking and exposing give. This file imports nothing, so the extension shares it.

export interface ModelCheck {
  /** From the checked folder. */
  path: string;
  /** Each step's outcome in words. */
  findings: { step: 'validity' | 'units' | 'run'; hasPassed: boolean; text: string }[];
  /** The flags that the outcome supports. Nothing is set. */
  supported: string[];
  /** The flags that it speaks against. */
  contradicted: string[];
}

export interface Exposed {
  workspace: string;
  commit: string;
  /** The exposure's address, once there is one. */
  exposure?: string;
  /** On the public repository: the web page on which the user starts the exposure. */
  manualStep?: string;
}

/** What a repository knows of a manifest. */
export interface CuratedCopy {
  repository: string;
  /** An exposure that was made from these very bytes, if the user can see one. */
  exposure?: { href: string; title: string; state?: string };
  /** Whether a curator has published that, and every listed file here has its checksum. */
  isCurated: boolean;
}
