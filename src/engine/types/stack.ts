/**
 * The engine has no concept of a stack. A stack is the services, networks, secrets and configs that have this label.
 */
export const STACK_LABEL = 'com.docker.stack.namespace';

/** A service label that holds the image name from the Compose file, without the digest that it was pinned to. */
export const IMAGE_LABEL = 'com.docker.stack.image';
