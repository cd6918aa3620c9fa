import { z } from 'zod'

export const emailSchema = z.string().trim().toLowerCase()

export const signUpSchema = z.object({
  email: emailSchema.max(254, 'Use a shorter address').pipe(z.email('Enter an email address')),
  password: z
    .string()
    .min(8, 'Use 8 characters or more')
    // bcrypt ignores whatever follows 72 bytes.
    .refine((text) => new TextEncoder().encode(text).length <= 72, 'Use a shorter password'),
})

export interface User {
  id: number
  email: string
  /** Written, and never read back. */
  password?: string
}

/** An account of the sample data. The sign-in page offers it in development. */
export const demoAccount = { email: 'demo@example.com', password: 'demo-password' }
