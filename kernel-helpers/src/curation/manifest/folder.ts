export interface Checksums {
  md5: string;
  sha1: string;
}

/** The folder that a manifest describes: on a disk, or in a commit. Paths are written with slashes. */
export interface CuratedFolder {
  name: string;
  /** Every file in it, however deep. */
  files: readonly string[];
  read(path: string): Promise<Uint8Array>;
  checksums(path: string): Promise<Checksums>;
}

/** Such as `.git` and Jupyter's checkpoints, which nobody curates. */
export const isHidden = (path: string): boolean => /(^|\/)(\.|node_modules(\/|$)|__pycache__(\/|$))/.test(path);

export const isModelPath = (path: string): boolean => /\.cellml$/i.test(path);
