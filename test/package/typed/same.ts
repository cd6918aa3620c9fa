type IsSame<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false

/** `typeOf(value).is<T>()` compiles only if the value has exactly that type, which `any` has not. */
export declare function typeOf<Actual>(value: Actual): {
  is<Expected>(...mismatch: IsSame<Actual, Expected> extends true ? [] : [never]): void
}
