export async function loadDawn(): Promise<GPU | null> {
  return null;
}
