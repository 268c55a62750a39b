import { Action, type StatusPageValues, view } from 'fingerpost';
import { errorPage } from '../views/error.js';

/** It has no URL. `statusPages` runs it at the address that failed. */
export class ErrorsController {
  @Action()
  show({ status }: StatusPageValues) {
    return view(errorPage, status);
  }
}
