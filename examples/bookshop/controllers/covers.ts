import { CacheControl, Controller, HttpGet, Inject, Localized, bytes, notFound } from 'fingerpost';
import { Covers } from '../data/covers.js';

@Localized(false)
@Inject(Covers)
export class CoversController extends Controller {
  constructor(private readonly covers: Covers) {
    super();
  }

  /** The type is the one that the bytes proved to have. A new picture gets a new name, so this one never changes. */
  @HttpGet('covers/<file:file>')
  @CacheControl({ maxAge: 365 * 24 * 60 * 60, immutable: true })
  show({ file }: { file: string }) {
    const cover = this.covers.find(file);
    return cover ? bytes(cover.bytes, cover.type) : notFound();
  }
}
