// What a repository's client gives. This file imports nothing, so the extension shares it.

export interface Link {
  href: string;
  rel: string;
  prompt: string;
  name?: string;
}

export interface FormField {
  name: string;
  prompt: string;
  value: unknown;
  description?: string;
  type?: string;
  required?: boolean;
  options?: { value: string; prompt: string }[];
}

export interface PageItem {
  href?: string;
  data: Record<string, unknown>;
  links: Link[];
}

/** A Collection+JSON document in one shape, however the server wrote it. Its addresses are absolute. */
export interface Page {
  /** Where it was found, after any redirects. */
  href: string;
  links: Link[];
  items: PageItem[];
  fields: FormField[];
}

export interface Listed {
  href: string;
  title: string;
  /** Only a hub tells these two. */
  date?: string;
  state?: string;
}

export interface ExposedFile extends Listed {
  path: string;
  /** Curation URNs. */
  flags: string[];
}

export interface Exposure extends Listed {
  kind: 'exposure';
  description: string;
  citation: string;
  keywords: string[];
  commit: string;
  workspace?: string;
  files: ExposedFile[];
  /** The path of the file that was asked about, or else of the default page. */
  focus?: string;
  /** Whether a curator has published the flags. Until then they are claims. */
  isCurated: boolean;
  related: Listed[];
  /** The forms that this user may use on it. */
  forms: Link[];
}

export interface Workspace extends Listed {
  kind: 'workspace';
  description: string;
  owner: string;
  /** An empty workspace has none. */
  commit?: string;
  files: ExposedFile[];
  /** The newest first. */
  exposures: Listed[];
  forms: Link[];
}

export interface CloneStatus {
  workspace: string;
  branch: string;
  commit?: string;
  /** The paths of files that differ from the last commit. */
  changed: string[];
  /** The commits that the workspace does not have yet, the newest first. */
  unpushed: { commit: string; subject: string }[];
}
