export { InputError } from "../../runtime/errors";
