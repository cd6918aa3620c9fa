/** Measures one subject on one workload, and prints the figures as JSON. */
import { measure } from 'workload'
import { job, report } from '../clock.js'

report(await measure(job.subject, job.size, job.options ?? {}))
