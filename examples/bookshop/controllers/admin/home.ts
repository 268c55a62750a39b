import { HttpGet, redirect } from 'fingerpost';
import { AdminController } from './admin.js';
import { AdminBooksController } from './books.js';

export class AdminHomeController extends AdminController {
  @HttpGet('') // /admin/
  index() {
    return redirect(this.url.action(AdminBooksController, 'index'));
  }
}
