import { BerthError, messageOf, prefixed } from '../../base/errors.ts';
import { quote } from '../../base/text.ts';
import type { Io } from '../../cli/io.ts';
import type { Engine } from '../../engine/engine.ts';
import * as images from '../../engine/images.ts';
import type { Platform } from '../../values/platform.ts';
import { forEachTarget } from '../../verbs/targets.ts';
import { compressedFor } from './compress.ts';
import { Inventory } from './inventory.ts';
import { isRejection, loadImage } from './load.ts';
import { describePeer, type Peer } from './peer.ts';
import { isPartial, type PlanInputs, planSend, type SendPlan, withEveryLayer } from './plan.ts';
import { removeLeftoverProbes } from './probe.ts';
import { repack } from './repack.ts';
import { describePlan, SendProgress } from './report.ts';
import { SavedImage } from './saved-image.ts';
import { findSourceImage, type SourceImage } from './source-image.ts';
import { openTarget } from './target.ts';

const MOST_ATTEMPTS = 3;
const VANISHED_CONTENT = /content digest sha256:\w+: not found/;

export interface SendOptions {
  to: string | undefined;
  platform: Platform | undefined;
  dryRun: boolean;
}

/** What all the images of one command share. */
interface SendJob extends SendOptions {
  io: Io;
  source: Peer;
  target: Peer;
  inventory: Inventory;
}

/** Sends the images one after another, so that a layer that they share is sent once. */
export async function sendImages(
  io: Io,
  engine: Engine,
  names: readonly string[],
  options: SendOptions,
): Promise<void> {
  const targetEngine = await openTarget(io, engine, options.to?.trim() ?? '');
  // The engines are contacted in turn, because each may ask for an ssh password.
  const source = await describePeer(engine);
  const target = await describePeer(targetEngine);
  if (target.store === 'containerd') await removeLeftoverProbes(target.engine);
  const job = { ...options, io, source, target, inventory: new Inventory(source, target) };
  await forEachTarget(io, names, async (name) => {
    try {
      return [await sendWithRetries(job, name)];
    } catch (error) {
      throw error instanceof BerthError ? prefixed(`cannot send ${name.trim() || quote(name)}`, error) : error;
    }
  });
}

/** The containerd store can fail a call while another command, such as a second send, removes an image. */
async function sendWithRetries(job: SendJob, name: string): Promise<string> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await sendImage(job, name);
    } catch (error) {
      if (attempt === MOST_ATTEMPTS || !isRejection(error) || !VANISHED_CONTENT.test(messageOf(error))) throw error;
    }
  }
}

/** Resolves to the line to print. The tag is set last, when the target is known to have the whole image. */
async function sendImage(job: SendJob, name: string): Promise<string> {
  const { io, source, target } = job;
  const image = await findSourceImage(source, name, target.platform, job.platform);
  const copy = await job.inventory.findCopy(image);
  if (job.dryRun) {
    if (copy) return `${name}: would send nothing, as the target has this image`;
    return describePlan(name, await withArchive(job, name, image, (inputs) => planSend(inputs, true)));
  }
  if (copy && io.stderr.isTerminal) io.stderr.line(`${name}: sent nothing, as the target has this image`);
  const id = copy ?? (await withArchive(job, name, image, transfer));
  if (!image.newName) return id;
  await images.tag(target.engine, id, image.newName);
  return name;
}

/** Runs a step that reads the image's archive, and then releases the archive and the terminal. */
async function withArchive<T>(
  job: SendJob,
  name: string,
  image: SourceImage,
  step: (inputs: PlanInputs, progress: SendProgress) => Promise<T>,
): Promise<T> {
  const progress = new SendProgress(job.io, name);
  const saved = new SavedImage(job.source, image, (bytes) => progress.countRead(bytes));
  try {
    return await step({ ...job, image, saved }, progress);
  } finally {
    progress.stop();
    await saved.close();
  }
}

/** No engine documents partial archives, and a layer can be removed at any time. So the fallback is to send all. */
async function transfer(inputs: PlanInputs, progress: SendProgress): Promise<string> {
  const plan = await planSend(inputs, false);
  try {
    return await upload(inputs, plan, progress);
  } catch (error) {
    if (!isPartial(plan) || !isRejection(error)) throw error;
    progress.warn(`sending every layer, because the target refused the image without some: ${messageOf(error)}`);
    return upload(inputs, withEveryLayer(plan), progress);
  }
}

async function upload(inputs: PlanInputs, plan: SendPlan, progress: SendProgress): Promise<string> {
  const { source, target, image, saved } = inputs;
  const archive = compressedFor(target, plan, repack(await saved.open(), plan, source, target));
  const id = await loadImage(target.engine, progress.countSent(plan, archive), image.platform);
  progress.summarize(plan);
  return id;
}
