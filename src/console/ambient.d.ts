declare module "*.css";

declare module "*.dlgp" {
  const text: string;
  export default text;
}
