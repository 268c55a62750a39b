import { Controller, HttpGet, Inject, view } from 'fingerpost';
import { Cached } from '../caching.js';
import { Books } from '../data/books.js';
import { homePage } from '../views/home.js';

@Inject(Books)
export class HomeController extends Controller {
  constructor(private readonly books: Books) {
    super();
  }

  @HttpGet('')
  @Cached('books')
  index() {
    return view(homePage, this.books.search({ sort: 'rating', size: 3 }).items);
  }
}
