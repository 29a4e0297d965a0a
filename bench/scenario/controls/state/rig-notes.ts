const MOST_FAULTS = 3;

/** What the controls have found out about the rig, for the scenario's result. */
export class RigNotes {
  private captures = 0;
  private unverified = 0;
  private readonly found: string[] = [];
  private readonly remarks = new Set<string>();

  /** The first few captures whose samples did not show their scene, in words. */
  get faults(): readonly string[] {
    return this.found;
  }

  get warnings(): string[] {
    const unverified = `${this.unverified} of ${this.captures} captures had no rig check: neither samples nor a scope showed their signal.`;
    return [...(this.unverified > 0 ? [unverified] : []), ...this.remarks];
  }

  captureChecked({ verified, fault }: { verified: boolean; fault?: string }): void {
    this.captures++;
    if (!fault && !verified) this.unverified++;
    if (fault && this.found.length < MOST_FAULTS) this.found.push(fault);
  }

  warn(remark: string): void {
    this.remarks.add(remark);
  }
}
