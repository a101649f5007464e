import { Signal } from '@lumino/signaling';
import type { Named, Registry } from '../library';

/** What stands behind each of the tokens. Items keep the order in which they came. */
export class ItemRegistry<Item extends Named> implements Registry<Item> {
  readonly changed = new Signal<this, void>(this);
  private readonly byId = new Map<string, Item>();

  get items(): Item[] {
    return [...this.byId.values()];
  }

  add(item: Item): { dispose(): void } {
    if (this.byId.has(item.id)) throw new Error(`The id "${item.id}" is taken. Begin yours with your package's name.`);
    this.byId.set(item.id, item);
    this.changed.emit();
    return {
      dispose: () => {
        if (this.byId.get(item.id) !== item) return;
        this.byId.delete(item.id);
        this.changed.emit();
      },
    };
  }
}
