/** The engine knows nothing of stacks. One is the services, networks, secrets and configs that have this label. */
export const STACK_LABEL = 'com.docker.stack.namespace';

/** On a service: its image as the Compose file names it, without the digest that it was pinned to. */
export const IMAGE_LABEL = 'com.docker.stack.image';
