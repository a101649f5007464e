// What publishing, tracing and reproducing give. This file imports nothing, so the extension shares it.

export interface Publication {
  /** The result, with its version, such as `syn123.1`. It is what `reproduce` takes. */
  id: string;
  service: string;
  project: string;
  folder: string;
  activity: string;
  /** The id of each file that the activity generated, by its name. */
  files: Record<string, string>;
  /** False if this very result was there already. */
  isNew: boolean;
}

export interface LineageFile {
  /** With its version. */
  id: string;
  name: string;
  /** False for one that is deleted, or not shared with you. Nothing else is known of it. */
  isReadable: boolean;
  md5?: string;
  /** The id of the latest version, if that is another. */
  newerVersion?: string;
  /** The id of an activity. */
  generatedBy?: string;
}

export interface LineageActivity {
  id: string;
  name: string;
  description?: string;
  createdOn: string;
  createdBy: string;
  used: ({ wasExecuted: boolean } & ({ file: string } | { url: string; name: string }))[];
}

/** A result, all that it was made from, and all that was made with it. */
export interface Lineage {
  service: string;
  /** The id of the file that was asked about. */
  root: string;
  files: LineageFile[];
  activities: LineageActivity[];
}

export interface Reproduction {
  id: string;
  /** Whether every value has the recorded bits. */
  isIdentical: boolean;
  differences: string[];
  /** What else the user should know, such as that the engine has changed. */
  notes: string[];
}
