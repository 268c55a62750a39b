import type { ControllerModel } from '../model/model.js';
import { type Token, token } from '../token.js';

/** On a controller: the prefix that its plugin is mounted under. Not even `~/` escapes it. */
export const MOUNT_POINT: Token<string> = token('mount point');

export const mountOf = (controller: ControllerModel): string => controller.meta(MOUNT_POINT) ?? '';
