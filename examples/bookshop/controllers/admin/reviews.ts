import { Cache, HttpGet, HttpPost, Inject, type Query, RoutePrefix, notFound, view } from 'fingerpost';
import { Reviews } from '../../data/reviews.js';
import { PageQuery } from '../../schemas.js';
import { texts } from '../../texts/index.js';
import { moderationPage } from '../../views/admin/reviews.js';
import { AdminController } from './admin.js';

@RoutePrefix('reviews')
@Inject(Reviews, Cache)
export class AdminReviewsController extends AdminController {
  constructor(
    private readonly reviews: Reviews,
    private readonly cache: Cache,
  ) {
    super();
  }

  @HttpGet('', { query: PageQuery })
  index({ page }: Query<typeof PageQuery>) {
    return view(moderationPage, this.reviews.latest({ page }));
  }

  @HttpPost('<id:int>/delete')
  async remove({ id }: { id: number }) {
    const bookId = this.reviews.remove(id);
    if (bookId === undefined) return notFound();
    await this.cache.evict('books', `book:${bookId}`);
    return this.done(texts(this.context).admin.reviewDeleted, this.url.action(AdminReviewsController, 'index'));
  }
}
