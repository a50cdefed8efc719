interface Removable {
  remove(): Promise<void>;
}

/** Collects the temporary objects of a debug session, to remove them in reverse order. */
export class Cleanups {
  private readonly objects: Removable[] = [];

  add<T extends Removable>(object: T): T {
    this.objects.push(object);
    return object;
  }

  async run(): Promise<void> {
    for (const object of this.objects.splice(0).reverse()) await object.remove();
  }
}
